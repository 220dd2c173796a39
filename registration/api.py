from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import PARTICIPANT, participant_for
from registration.forms import UnitForm
from registration.models import Unit


class UnitSerializer(serializers.ModelSerializer[Unit]):
    currency = serializers.CharField()

    class Meta:
        model = Unit
        fields = [*UnitForm.Meta.fields, "currency"]


class UnitList(APIView):
    @extend_schema(parameters=[PARTICIPANT], responses=UnitSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The participant's units, as they are registered."""
        return Response(UnitSerializer(participant_for(request).units.all(), many=True).data)
