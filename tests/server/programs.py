"""Programs that several of the tests need."""

# It runs for hours in constant space.
SPIN = "spin (n : Int) : Int = if n == 0 then 1 else spin (n - 1) + spin (n - 1);\n"
ENDLESS = "spin 60"
