from django import forms
from django.core.files.uploadedfile import UploadedFile

from approvals.forms import kind_choices
from approvals.registry import kind_called
from market.documents.base import Document

_LARGEST_CERTIFICATE = 256 * 1024


class CertificateForm(forms.Form):
    file = forms.FileField(label="PKCS#12 file", widget=forms.FileInput({"accept": ".p12,.pfx"}))
    password = forms.CharField(
        label="Its password", required=False, strip=False, widget=forms.PasswordInput({"autocomplete": "off"})
    )

    def clean_file(self) -> bytes:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > _LARGEST_CERTIFICATE:
            raise forms.ValidationError("This is too large to be a PKCS#12 file, which holds a few kilobytes.")
        return bytes(file.read())


class AskForm(forms.Form):
    kind = forms.ChoiceField(choices=kind_choices)
    document = forms.JSONField()

    def about(self) -> Document:
        document: Document = kind_called(self.cleaned_data["kind"]).document.read(self.cleaned_data["document"])
        return document
