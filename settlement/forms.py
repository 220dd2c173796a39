from django import forms

from accounts.forms import DayField


class DaysForm(forms.Form):
    since = DayField(label="From", required=False)
    until = DayField(label="To", required=False)
