"""Dynamic programming on a nice tree decomposition, for any problem."""
