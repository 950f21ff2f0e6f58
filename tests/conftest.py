from hypothesis.internal.conjecture import providers

# Hypothesis also draws the constants of whichever of our modules are loaded, so that even seeded examples
# would depend on the order of the tests.
providers.is_local_module_file = lambda path: False
