// Command own-suite is egse with one more suite and one more kind of box. Copy its folder to start your own.
package main

import (
	"example.com/egse/cmd/cli"
	"example.com/egse/procedures"
)

func main() {
	cli.Main(cli.Extensions{Suites: []procedures.Suite{lab}, Drivers: map[string]cli.Driver{"tcp": openTCP}})
}
