"""The three pictures. Each draws the model and sends it commands; none knows of another."""
