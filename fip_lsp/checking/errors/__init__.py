"""Internal. The wording of each error, and its fixes."""
