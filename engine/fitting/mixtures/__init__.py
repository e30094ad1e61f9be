"""Mixtures of exponential or Erlang laws, and splices of a body and a tail."""
