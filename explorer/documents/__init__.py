"""What the user opens and saves: graphs, samples, workspaces and lessons. No Qt."""
