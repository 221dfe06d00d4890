package crossing

import (
	"crypto/ed25519"
	"encoding/pem"
	"strings"

	"golang.org/x/crypto/ssh"
)

var _ = register(feature{
	name:    "signature",
	options: []string{"--sign"},
	add: func(t *trial) {
		key := ed25519.NewKeyFromSeed(t.random.Noise(ed25519.SeedSize))
		private, err := ssh.MarshalPrivateKey(key, "")
		t.must(err)
		public, err := ssh.NewPublicKey(key.Public())
		t.must(err)
		t.write("key", pem.EncodeToMemory(private))
		t.write("key.pub", ssh.MarshalAuthorizedKey(public))
		t.packFlags = append(t.packFlags, "--sign", "key")
	},
	check: func(t *trial, o output) {
		if o.name != "packed" {
			if !strings.Contains(o.warnings, "the signature is left out") {
				t.Errorf("the clone says %q", o.warnings)
			}
			o = t.derive(o, "clone", "--sign", "key")
		}
		t.expect("a signed file", t.on(o, "cat", "style.css", "--key", "key.pub"), t.files["style.css"])
	},
})
