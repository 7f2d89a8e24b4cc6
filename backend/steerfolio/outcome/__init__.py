"""From a chosen portfolio to orders, an out-of-sample record and a report."""
