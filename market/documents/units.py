from typing import ClassVar

from market.documents.base import Document
from market.values import Name
from market.vocabulary import ResourceType


class UnitDocument(Document):
    """A request that names a unit and its registered type."""

    resource_types: ClassVar[tuple[ResourceType, ...]]

    resource_name: Name
    resource_type: Name
