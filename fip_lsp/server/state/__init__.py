"""What the editor has told the server: its open documents and its settings."""
