package usb_test

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

// archive is an initramfs: a cpio archive in the "newc" format.
type archive struct {
	bytes.Buffer
	folders []string
}

func (a *archive) add(name string, mode uint32, data []byte) {
	if folder := path.Dir(name); folder != "." && !slices.Contains(a.folders, folder) {
		a.folders = append(a.folders, folder)
		a.add(folder, 0o40755, nil)
	}
	fmt.Fprintf(a, "070701%08X%08X%016X%08X%08X%08X%032X%08X%08X%s\x00", a.Len(), mode, 0, 1, 0, len(data), 0, len(name)+1, 0, name)
	a.Write(make([]byte, -a.Len()&3))
	a.Write(data)
	a.Write(make([]byte, -a.Len()&3))
}

func build(tb testing.TB, env string, args ...string) string {
	tb.Helper()
	c := exec.CommandContext(tb.Context(), testkit.Tool(tb, args[0]), args[1:]...)
	c.Dir, c.Env = testkit.Root(), append(os.Environ(), env)
	out, err := c.CombinedOutput()
	NewWithT(tb).Expect(err).NotTo(HaveOccurred(), string(out))
	return string(out)
}

// boot runs cmd/internal/box/usbrig under QEMU, on the Debian kernel package that is unpacked in EGSE_KERNEL, and returns its console.
func boot(tb testing.TB) string {
	tb.Helper()
	unpacked, dir := os.Getenv("EGSE_KERNEL"), tb.TempDir()
	kernels, _ := filepath.Glob(filepath.Join(unpacked, "boot", "vmlinuz-*"))
	if unpacked == "" || len(kernels) == 0 {
		testkit.Missing(tb, "a kernel in EGSE_KERNEL (.ci/run unpacks one)")
	}
	qemu := testkit.Tool(tb, "qemu-system-x86_64")
	files := map[string]string{"init": filepath.Join(dir, "init"), "egse": filepath.Join(dir, "egse")}
	build(tb, "CGO_ENABLED=0", "go", "build", "-o", files["init"], "./cmd/internal/box/usbrig")
	build(tb, "OUT="+files["egse"], "make", "usb")
	for _, library := range regexp.MustCompile(`/\S+\.so\S*`).FindAllString(build(tb, "LC_ALL=C", "ldd", files["egse"]), -1) {
		files[library[1:]] = library
	}
	NewWithT(tb).Expect(filepath.WalkDir(unpacked, func(file string, entry fs.DirEntry, err error) error {
		if err == nil && slices.Contains([]string{"usb-common.ko", "usbcore.ko", "usbip-core.ko", "vhci-hcd.ko"}, entry.Name()) {
			files[entry.Name()] = file
		}
		return err
	})).To(Succeed())
	var initramfs archive
	for name, file := range files {
		initramfs.add(name, 0o100755, testkit.Read(tb, file))
	}
	initramfs.add("TRAILER!!!", 0, nil)

	ctx, cancel := context.WithTimeout(tb.Context(), 4*time.Minute)
	defer cancel()
	console, err := exec.CommandContext(ctx, qemu, "-accel", "tcg", "-cpu", "max", "-smp", "2", "-m", "1024", "-nic", "none", "-nographic", "-no-reboot",
		"-kernel", kernels[0], "-initrd", testkit.Write(tb, "initramfs", initramfs.String()), "-append", "console=ttyS0 quiet panic=-1 mitigations=off").CombinedOutput()
	NewWithT(tb).Expect(string(console), err).To(And(ContainSubstring("TRIALS DONE"), Not(ContainSubstring("TRIAL FAILED"))), "%s", console)
	return string(console)
}

func TestThroughARealKernel(t *testing.T) {
	testkit.Long(t)
	NewWithT(t).Expect(strings.Count(boot(t), "TRIAL PASSED")).To(Equal(7))
}

func BenchmarkThroughARealKernel(b *testing.B) {
	for b.Loop() {
		rate, _ := strconv.ParseFloat(regexp.MustCompile(`RATE (\S+)`).FindStringSubmatch(boot(b))[1], 64)
		b.ReportMetric(rate, "x-link")
	}
}
