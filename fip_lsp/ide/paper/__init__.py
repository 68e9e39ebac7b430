"""The paper, executable: elaborated terms, reduction traces and derivations."""
