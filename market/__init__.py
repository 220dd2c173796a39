"""The Single Electricity Market in plain Python: no Django, no database and no clock."""
