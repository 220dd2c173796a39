from django.urls import path

from settlement import views

app_name = "settlement"
urlpatterns = [
    path("reallocations/", views.reallocations, name="reallocations"),
    path("reallocations/new/", views.reallocation, name="reallocation"),
    path("reallocations/changes/<key:pk>/", views.reallocation, name="reallocation"),
    path("reallocations/<key:pk>/cancel/", views.cancel, name="cancel"),
]
