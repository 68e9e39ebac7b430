"""Work that goes on between messages: checking, publishing, evaluating, and long commands."""
