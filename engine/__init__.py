"""Every estimator and simulator. Internal, and free of Qt."""
