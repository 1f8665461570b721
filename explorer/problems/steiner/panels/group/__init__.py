"""The Group panel: one set of used vertices, looked at closely."""
