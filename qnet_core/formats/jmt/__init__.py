"""The files of Java Modelling Tools: JMVA's in and out, and the simulator's (JSIM) in."""
