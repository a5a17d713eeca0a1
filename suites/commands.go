package suites

import (
	"example.com/egse/lsl"
)

var (
	startMaintenance = lsl.Command{Action: lsl.StartMaintenance}
	stopMaintenance  = lsl.Command{Action: lsl.StopMaintenance}
)

func cfg(id lsl.BlockID, config lsl.Config) lsl.Command {
	return lsl.Command{Action: lsl.Configure, Block: id, Config: config}
}

func enter(mode lsl.Mode) lsl.Command { return lsl.Command{Action: lsl.ChangeMode, Mode: mode} }

func request(id lsl.BlockID) lsl.Command { return lsl.Command{Action: lsl.Request, Block: id} }

func loadMemory(at lsl.Address, data []byte) lsl.Command {
	return lsl.Command{Action: lsl.Load, Address: at, Data: data}
}

func dumpMemory(at lsl.Address, count int) lsl.Command {
	return lsl.Command{Action: lsl.Dump, Address: at, Count: uint8(count)}
}

// marked is a configuration that differs from its neighbours in each of the three packets.
func marked(n int) lsl.Config {
	config := lsl.DefaultConfig()
	config.NHslErrThrshold = uint8(1 + n)
	config.ToutValMissNrj = uint8(7 + n)
	config.DelayPsd = uint8(1 + n)
	return config
}
