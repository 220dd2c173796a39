from django import forms

from accounts.forms import DayField
from approvals.prose import LONGEST_PROSE


class DayForm(forms.Form):
    day = DayField()


class SpreadForm(forms.Form):
    reason = forms.CharField(max_length=LONGEST_PROSE, required=False, widget=forms.Textarea({"rows": 2}))
