//go:build unix

package main

import (
	"bufio"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	. "github.com/onsi/gomega"
)

// The emulator's pseudo-terminal, bridged to a local port, stands in for the Ethernet box.
func TestTheSuiteRunsThroughTheDriver(t *testing.T) {
	g, dir := NewWithT(t), t.TempDir()
	program, evidence := filepath.Join(dir, "own-suite"), filepath.Join(dir, "evidence")
	succeed := func(name string, args ...string) string {
		out, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput()
		g.Expect(err).NotTo(HaveOccurred(), "%s", out)
		return string(out)
	}
	succeed("go", "build", "-o", program, ".")

	emulator := exec.CommandContext(t.Context(), program, "emulate", "--pty", "--speed", "20")
	printed, _ := emulator.StdoutPipe()
	g.Expect(emulator.Start()).To(Succeed())
	address, _ := bufio.NewReader(printed).ReadString('\n')
	port, err := os.OpenFile(strings.TrimSpace(strings.TrimPrefix(address, "serial:")), os.O_RDWR|syscall.O_NOCTTY, 0)
	g.Expect(err).NotTo(HaveOccurred())
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	g.Expect(err).NotTo(HaveOccurred())
	defer listener.Close()
	go func() {
		if client, err := listener.Accept(); err == nil {
			go func() { _, _ = io.Copy(client, port) }()
			_, _ = io.Copy(port, client)
		}
	}()

	g.Expect(succeed(program, "run", "lab", "--bench", "tcp:"+listener.Addr().String(), "--out", evidence)).To(ContainSubstring("PASSED: 1 of 1"))
	succeed(program, "verify", evidence)
	succeed(program, "replay", evidence)
	g.Expect(os.ReadFile(filepath.Join(evidence, "report.html"))).To(ContainSubstring("LAB-01"))
}
