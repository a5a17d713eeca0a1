// Command egse is the test bench for the DFEE of the SPI spectrometer on INTEGRAL.
package main

import "example.com/egse/cmd/cli"

func main() { cli.Main(cli.Extensions{}) }
