"""Chooses among the engines, and splits an instance into parts that are solved one by one."""
