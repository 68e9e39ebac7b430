"""Internal. Files and their imports, what is reused after an edit, and the jobs that run in a worker."""
