from django.urls import path

from approvals import views

app_name = "approvals"
urlpatterns = [
    path("inbox/", views.inbox, name="inbox"),
    path("changes/<key:pk>/", views.change, name="change"),
    path("p/<slug:participant>/changes/", views.changes, name="changes"),
    path("p/<slug:participant>/changes/upload/", views.upload, name="upload"),
]
