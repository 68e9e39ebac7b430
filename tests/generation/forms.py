"""The pieces of syntax that several rules build."""

from tests.generation.tree import ANY, APPLICATION, ATOM, MERGE, OPEN, OPERATION, PATH, joined, node


def annotation(g, scope, e, a):
    return node("annotation", ANY, "%3 : %9", e, g.write(scope, a))


def projection(e, label):
    return node("projection", PATH, "%1.%0", e, label)


def application(function, argument):
    return node("application", APPLICATION, "%2 %1", function, argument)


def type_application(g, scope, function, a):
    return node("type application", APPLICATION, "%2 @%0", function, g.write(scope, a))


def forwarding(trait, self):
    return node("forwarding", OPERATION, "%2 ^ %2", trait, self)


def merge(left, right, operator=","):
    return node("merge" if "+" not in operator else "biased merge", MERGE, f"%3 {operator} %2", left, right)


def record(members):
    return joined("record", ATOM, "{…}", "; ", members)


def field(label, e):
    return node("field", ATOM, "%0 = %9", label, e)


def let(name, value, body):
    return node("let", OPEN, "let %0 = %9 in %9", name, value, body)


def open_(e, body):
    return node("open", OPEN, "open %2 in %9", e, body)


def new(trait):
    return node("new", OPEN, "new %8", trait)


def trait(clauses, body):
    return node("trait", OPEN, "trait" + " %0" * len(clauses) + " => %9", *clauses, body)


def implements(interface):
    return node("implements", ATOM, "implements %3", interface)


def inherits(parent):
    return node("inherits", ATOM, "inherits %2", parent)


def override(member):
    return node("override", ATOM, "override %0", member)
