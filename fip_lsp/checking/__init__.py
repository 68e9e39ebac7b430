"""Internal. The bidirectional checker: a surface tree in; a core term, facts and problems out."""
