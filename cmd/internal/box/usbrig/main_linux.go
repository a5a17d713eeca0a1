// Command usbrig is the init of a virtual machine that tests the USB driver. It plugs the served emulator
// into the guest kernel's own USB stack, runs /egse against it, prints a line for each trial and powers off.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"example.com/egse/cmd/internal/box/boxserver"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func main() {
	if os.Getpid() != 1 {
		log.Fatal("usbrig runs only as a virtual machine's init")
	}
	defer unix.Reboot(unix.LINUX_REBOOT_CMD_POWER_OFF) //nolint:errcheck // The host's time-out is the fallback.
	for folder, kind := range map[string]string{"/proc": "proc", "/sys": "sysfs", "/dev": "devtmpfs", "/tmp": "tmpfs"} {
		check(os.MkdirAll(folder, 0o755))
		check(unix.Mount(kind, folder, kind, 0, ""))
	}
	for _, module := range []string{"usb-common", "usbcore", "usbip-core", "vhci-hcd"} {
		check(unix.InitModule(must(os.ReadFile("/"+module+".ko")), ""))
	}
	check(os.Chdir("/tmp"))
	check(os.WriteFile("full.toml", []byte("HslXferLength = 39062"), 0o644))

	trial("absent", 3, "no such device", "run", "--bench", address)
	g, unplug := plugIn()
	trial("listed", 0, address, "devices")
	trial("wrong serial", 3, serialNumber, "run", "--bench", address+":other")
	trial("suites", 0, "PASSED", "run", "autotest", "hsl-error", "--bench", address+":"+serialNumber)
	trial("flight", 0, "in 16 packets", "acquire", "--stimulus", "flight", "--seconds", "2", "--bench", address)

	before, began := g.sent.Load(), time.Now()
	trial("fullest HSL", 0, "in 320 packets", "acquire", "--config", "full.toml",
		"--stimulus", "none", "--seconds", "40", "--bench", address)
	fmt.Printf("RATE %.1f\n", float64(g.sent.Load()-before)/time.Since(began).Seconds()/625e3)

	go func(from int64) {
		for g.sent.Load() < from+1<<20 {
			time.Sleep(10 * time.Millisecond)
		}
		unplug()
	}(g.sent.Load())
	trial("unplugged", 3, "BENCH FAULT: "+address+": the link to the box broke", "run", "hsl-error", "--bench", address)
	fmt.Println("TRIALS DONE")
}

func plugIn() (g *gadget, unplug func()) {
	const highSpeed = 3
	sockets := must(unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0))
	g = newGadget(os.NewFile(uintptr(sockets[1]), "usbip"))
	info := hw.Info{Model: "egse emulator", Serial: serialNumber,
		Functions: hw.AllFunctions, Emulated: true, PulseBuffer: 1 << 20}
	unit, port := must(emulator.New(emulator.Options{})), boxserver.Port{Stream: g, Info: info}
	go boxserver.Serve(context.Background(), unit, 1000, port) //nolint:errcheck // It ends with the unplug.
	check(os.WriteFile("/sys/devices/platform/vhci_hcd.0/attach", fmt.Appendf(nil, "0 %d 1 %d", sockets[0], highSpeed), 0))
	for range 200 {
		if _, err := os.Stat("/sys/bus/usb/devices/1-1:1.0"); err != nil {
			time.Sleep(50 * time.Millisecond)
		}
	}
	return g, func() { check(unix.Shutdown(sockets[1], unix.SHUT_RDWR)) }
}

func trial(name string, status int, says string, args ...string) {
	c := exec.CommandContext(context.Background(), "/egse", args...)
	out, _ := c.CombinedOutput() // The status is judged below.
	if c.ProcessState.ExitCode() == status && strings.Contains(string(out), says) {
		fmt.Println("TRIAL PASSED", name)
	} else {
		fmt.Printf("TRIAL FAILED %s: %v\n%s\n", name, c.ProcessState, out)
	}
}
