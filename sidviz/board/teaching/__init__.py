"""Lessons, their steps, and questions to practise on."""
