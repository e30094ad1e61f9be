"""Every estimator and simulator. Free of Qt, and internal but for `engine.api`."""
