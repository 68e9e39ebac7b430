"""Features that show how a file is built: its outline, folds, selections and colours."""
