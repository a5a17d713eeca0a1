package serial

import (
	"path/filepath"
	"runtime"

	"go.bug.st/serial"
)

// List names the ports that could be a box. It sends nothing to them.
func List() ([]string, error) {
	if runtime.GOOS != "linux" {
		return serial.GetPortsList()
	}
	// The library opens every ttyS device to see if it is real, which can freeze a console.
	var ports []string
	for _, pattern := range []string{"/dev/serial/by-id/*", "/dev/ttyACM*", "/dev/ttyUSB*", "/dev/ttyAMA*"} {
		found, _ := filepath.Glob(pattern) // The patterns are good.
		ports = append(ports, found...)
	}
	return ports, nil
}
