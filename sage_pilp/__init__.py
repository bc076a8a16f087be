"""Exact parametric integer programming for SageMath."""
