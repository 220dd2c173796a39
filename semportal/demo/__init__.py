"""The portal and a simulated market on one machine, stocked with a made-up participant."""
