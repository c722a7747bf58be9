package entra_test

import (
	"encoding/pem"
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/adapters/teams/entra"
	"github.com/satchel/satchel/adapters/teams/teamstest"
)

func Example() {
	config := teams.ConfigFromEnv()
	fmt.Println(entra.UseManagedIdentity(&config, "my-identity"))
	// Output: it is not a GUID: copy "Client ID" from the managed identity's overview
}

// check signs in to the server with no secret, but with what use sets up.
func check(t *testing.T, server *teamstest.Server, use func(*teams.Config) error) error {
	t.Helper()
	config := server.Config()
	config.AppSecret = ""
	if err := use(&config); err != nil {
		return err
	}
	adapter, err := teams.New(config)
	if err != nil {
		t.Fatal(err)
	}
	return adapter.Check(t.Context())
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (want == "") != (err == nil) || !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestCertificates(t *testing.T) {
	server := teamstest.New(t, teamstest.Options{})
	own, foreign := server.Certificate(), teamstest.New(t, teamstest.Options{}).Certificate()
	certificate, _ := pem.Decode(own)
	_, foreignKey := pem.Decode(foreign)
	for want, file := range map[string][]byte{
		"":                          own,
		"upload its public part":    foreign,
		"into one PEM file":         pem.EncodeToMemory(certificate),
		"belongs to no certificate": append(pem.EncodeToMemory(certificate), foreignKey...),
	} {
		wantError(t, check(t, server, func(c *teams.Config) error { return entra.UseCertificate(c, file) }), want)
	}
}

func TestManagedIdentities(t *testing.T) {
	server := teamstest.New(t, teamstest.Options{})
	federated := uuid.NewString()
	for _, test := range []struct{ assigned, used, want string }{
		{server.Config().AppID, server.Config().AppID, ""},
		{federated, federated, ""},
		{federated, uuid.NewString(), "assign it to this resource"},
	} {
		for name, value := range server.ManagedIdentity(test.assigned) {
			t.Setenv(name, value)
		}
		wantError(t, check(t, server, func(c *teams.Config) error { return entra.UseManagedIdentity(c, test.used) }), test.want)
	}
}
