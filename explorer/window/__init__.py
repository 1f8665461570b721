"""The main window, which puts the model, the views and the panels together."""
