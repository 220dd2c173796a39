from django.db import models

from approvals.models import Subject
from market.portfolio import ReallocationRecord
from market.vocabulary import ReallocationType

REALLOCATION_TYPES = {
    ReallocationType.ENERGY.value: "Energy payment",
    ReallocationType.CAPACITY.value: "Capacity payment",
}


class Reallocation(Subject):
    # A constraint cannot reach the parent's table, where the participant is.
    debited = models.CharField(max_length=12, help_text="The participant's own code.")
    credited = models.CharField(max_length=12)
    trading_date = models.DateField(db_index=True)
    type = models.CharField(max_length=16, choices=REALLOCATION_TYPES)
    agreement_name = models.CharField(max_length=32)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["debited", "credited", "trading_date", "type", "agreement_name"], name="agreement_named_once"
            )
        ]

    @property
    def record(self) -> ReallocationRecord:
        return ReallocationRecord(
            credited_participant=self.credited,
            type=self.type,
            trading_date=self.trading_date,
            agreement_name=self.agreement_name,
        )
