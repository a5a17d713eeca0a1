package suites

import (
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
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

// executionTime is how long an acknowledged command may take to act. The manual's "Software organisation"
// lets the unit defer commands, and gives no time.
const executionTime = 2 * time.Second

// patiently reads until the result is as due or the last command has had its time, and returns the last result.
func patiently[T any](dfee *DFEE, read func() T, isDue func(T) bool) T {
	result := read()
	for waited, pause := time.Duration(0), lsl.FramePeriod; !isDue(result) && waited < executionTime; pause *= 2 {
		dfee.Wait(pause)
		waited += pause
		result = read()
	}
	return result
}

func awaitMode(dfee *DFEE, mode lsl.Mode) lsl.Summary {
	return patiently(dfee, dfee.Summary, func(s lsl.Summary) bool { return s.Mode == mode })
}

// reach commands a mode, and judges that the unit gets there.
func reach(dfee *DFEE, mode lsl.Mode) {
	dfee.Enter(mode)
	expectMode(dfee, mode)
}

// hold leaves the unit in CONF, with a configuration that it has taken.
func hold(dfee *DFEE, config lsl.Config) {
	dfee.Configure(config)
	readBackErrors(dfee, config).For("CFG-01").Assuming("mode").To(BeZero())
}

// marked is a configuration that differs from its neighbours in each of the three packets.
func marked(n int) lsl.Config {
	config := lsl.DefaultConfig()
	config.NHslErrThrshold = uint8(1 + n)
	config.ToutValMissNrj = uint8(7 + n)
	config.DelayPsd = uint8(1 + n)
	return config
}
