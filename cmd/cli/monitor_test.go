package cli_test

import (
	"bufio"
	"io"
	"net/http"
	"os/exec"
	"regexp"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

// pageOf starts a command, and gives the address that it prints.
func pageOf(t *testing.T, c *exec.Cmd) string {
	t.Helper()
	g := NewWithT(t)
	out, err := c.StdoutPipe()
	g.Expect(err).NotTo(HaveOccurred())
	c.Stderr = c.Stdout
	g.Expect(c.Start()).To(Succeed())
	line, _ := bufio.NewReader(out).ReadString('\n')
	g.Expect(line).To(ContainSubstring("http://127.0.0.1:"))
	go func() { _, _ = io.Copy(io.Discard, out) }()
	return regexp.MustCompile(`http://\S+`).FindString(line)
}

func eventuallyShows(t *testing.T, url, pattern string) {
	t.Helper()
	NewWithT(t).Eventually(func(g Gomega) string {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, url+"live", nil)
		response, err := http.DefaultClient.Do(request)
		g.Expect(err).NotTo(HaveOccurred())
		defer response.Body.Close()
		page, _ := io.ReadAll(response.Body)
		return string(page)
	}, time.Minute, 50*time.Millisecond).Should(MatchRegexp(pattern))
}

func TestThePageIsLiveInABrowser(t *testing.T) {
	testkit.OnlyThorough(t)
	t.Parallel()
	testkit.Tool(t, "chromium")
	url := pageOf(t, command(t, "monitor", "--listen", "127.0.0.1:0", "--speed", "8"))
	eventuallyShows(t, url, `Veto gates<b>8\d{4} /s`)
	NewWithT(t).Expect(testkit.Chromium(t, url, "--dump-dom", "--virtual-time-budget=1200")).To(And(
		ContainSubstring(`data-link="live"`), ContainSubstring(`id="mode">OPER<`), ContainSubstring("Failed LSL exchanges<b>0<"),
		MatchRegexp(`(?s)Tag rates.*<polygon.*Dead time.*SP blocks.*HSL fill.*CntAfeeTT_1 1\d{3}`)))
}

func TestThePageShowsARunAndItsRecording(t *testing.T) {
	testkit.OnlyThorough(t)
	t.Parallel()
	dir := t.TempDir() + "/out"
	c := command(t, "run", "hsl-error", "timing", "--fault", "window-short", "--monitor=127.0.0.1:0", "--out", dir)
	eventuallyShows(t, pageOf(t, c), `(?s)Run: \d+ of \d+ specs.*class="finding failed".*error of the window`)
	_ = c.Wait()
	NewWithT(t).Expect(c.ProcessState.ExitCode()).To(Equal(1))
	egse(t, 0, "replay", dir)
	eventuallyShows(t, pageOf(t, command(t, "monitor", dir, "--listen", ":0", "--speed", "1e6")), `(?s)The recording has ended.*id="mode">STDBY<.*Damaged<b>[1-9].*WarnHslErrTF\d · \d`)
	NewWithT(t).Expect(egse(t, 2, "monitor", dir+"/record.json", "--listen", ":0").stderr).To(ContainSubstring("not a recording"))
}
