"""The window. It holds no formula: every figure comes from the engine."""
