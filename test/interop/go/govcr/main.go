// Command govcr records and replays with govcr.
package main

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/seborama/govcr/v15"
	"github.com/seborama/govcr/v15/cassette/track"
	"github.com/seborama/govcr/v15/encryption"

	"interop/serve"
)

// Advice names this type, and Go refuses an import that nothing uses.
var _ track.Request

// loader encrypts the cassette if a key with a cipher's name lies beside it.
func loader(path string) *govcr.CassetteLoader {
	plain := govcr.NewCassetteLoader(path)
	for name, cipher := range map[string]govcr.CrypterProvider{
		"aesgcm.key":           encryption.NewAESGCMWithRandomNonceGenerator,
		"chacha20poly1305.key": encryption.NewChaCha20Poly1305WithRandomNonceGenerator,
	} {
		keyFile := filepath.Join(filepath.Dir(path), name)
		if _, err := os.Stat(keyFile); err == nil {
			return plain.WithCipher(cipher, keyFile)
		}
	}
	return plain
}

func main() {
	recording, path := serve.Arguments()
	vcr := govcr.NewVCR(
		loader(path),
		// ADVICE
	)
	if !recording {
		// Otherwise a miss goes to the server.
		vcr.SetOfflineMode()
	}
	serve.Requests(vcr.HTTPClient(), func(err error) bool {
		return strings.Contains(err.Error(), "no track matched")
	})
}
