package cli_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func TestXTCEFollowsTheProfile(t *testing.T) {
	t.Parallel()
	profile := testkit.Write(t, "profile.toml", "[reply]\nacknowledge = 6\n[checksum]\ncommand = 'sum'")
	NewWithT(t).Expect(egse(t, 0, "lsl", "xtce", "--profile", profile).stdout).To(And(
		HavePrefix("<?xml"), ContainSubstring(`parameterRef="Acknowledge" value="6"`), ContainSubstring("(sum) is assumed")))
}
