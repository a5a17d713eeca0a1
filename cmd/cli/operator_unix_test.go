//go:build unix

package cli_test

import (
	"fmt"
	"testing"

	"github.com/creack/pty"
	. "github.com/onsi/gomega"
)

func TestTheOperatorStandsInForAPowerSwitch(t *testing.T) {
	t.Parallel()
	g, s := NewWithT(t), serve(t, "--speed", "10", "--functions", "lsl,clock")
	for status, answers := range map[int][]string{0: {"", "it is on"}, 4: {"skip"}} {
		keyboard, terminal, err := pty.Open()
		g.Expect(err).NotTo(HaveOccurred())
		r := start(t, terminal, "autotest", "--focus", "power-on", "--bench", s.address)
		for i, answer := range answers {
			r.await(t, "supply "+[]string{"OFF", "ON"}[i])
			fmt.Fprintln(keyboard, answer)
		}
		r.ends(t, status)
		g.Expect(recordIn(t, r.dir).Specs[0].Steps).To(ContainElement(HaveField("Answer", answers[len(answers)-1])))
		egse(t, 0, "replay", r.dir)
		keyboard.Close()
		terminal.Close()
	}
}
