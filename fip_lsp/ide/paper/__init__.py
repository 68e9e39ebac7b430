"""Shows a program in the paper's terms: its elaboration, its reduction steps and its derivations."""
