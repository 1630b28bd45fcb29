courant_layer(elliptic USES courant_diffusion PRIVATE PkgConfig::SLEPC)
