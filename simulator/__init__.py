"""A stand-in for the market's central systems, with a store and a certificate authority of its own."""
