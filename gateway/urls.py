from django.urls import path

from gateway import views

app_name = "gateway"
urlpatterns = [
    path("link/", views.link, name="link"),
    path("link/test/", views.connection_test, name="test"),
    path("link/pull/", views.pull, name="pull"),
    path("transactions/", views.transactions, name="transactions"),
    path("transactions/<key:pk>/", views.transaction, name="transaction"),
    path("transactions/<key:pk>/<slug:body>/", views.download, name="download"),
    path("transactions/inquiries/", views.ask, name="ask"),
    path("transactions/inquiries/<key:pk>/", views.inquiry, name="inquiry"),
]
