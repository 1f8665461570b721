"""Pictures, tables and handouts as files."""
