"""Running students' code within limits of time, memory and reach."""
