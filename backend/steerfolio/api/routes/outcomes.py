"""From a decision to orders."""

from fastapi import APIRouter

ROUTERS: tuple[APIRouter, ...] = ()
