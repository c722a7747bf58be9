// Package entra signs a bot in to Microsoft Entra without a secret: with a certificate, or with a
// managed identity. Neither is ever tried unasked.
package entra

import (
	"context"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/Azure/azure-sdk-for-go/sdk/azidentity"
	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"

	"github.com/satchel/satchel/adapters/teams"
)

const assertionLife = 10 * time.Minute

// UseCertificate has config sign in with a certificate of the bot's registration. The file is PEM
// or PKCS #12, holds the certificate and its RSA key, and has no password.
func UseCertificate(config *teams.Config, file []byte) error {
	certificate, key, err := readCertificate(file)
	if err != nil {
		return err
	}
	appID, thumbprint := config.AppID, sha256.Sum256(certificate.Raw)
	config.Assertion = func(_ context.Context, tokenURL string) (string, error) {
		now := time.Now()
		assertion := jwt.NewWithClaims(jwt.SigningMethodPS256, jwt.MapClaims{
			"aud": tokenURL, "iss": appID, "sub": appID, "jti": uuid.NewString(),
			"iat": now.Unix(), "nbf": now.Unix(), "exp": now.Add(assertionLife).Unix(),
		})
		assertion.Header["x5t#S256"] = base64.RawURLEncoding.EncodeToString(thumbprint[:])
		return assertion.SignedString(key)
	}
	return nil
}

func readCertificate(file []byte) (*x509.Certificate, *rsa.PrivateKey, error) {
	chain, anyKey, err := azidentity.ParseCertificates(file, nil)
	if err != nil {
		return nil, nil, fmt.Errorf("%w: put the certificate and its private key into one PEM file, without a password", err)
	}
	key, ok := anyKey.(*rsa.PrivateKey)
	if !ok {
		return nil, nil, errors.New("the key is not RSA, which Entra needs: make a certificate with an RSA key")
	}
	own := slices.IndexFunc(chain, func(c *x509.Certificate) bool { return key.PublicKey.Equal(c.PublicKey) })
	if own < 0 {
		return nil, nil, errors.New("the key belongs to no certificate in the file: put the matching pair into it")
	}
	if expiry := chain[own].NotAfter; time.Now().After(expiry) {
		return nil, nil, fmt.Errorf("the certificate expired on %s: make a new one, and upload it to the registration", expiry.Format(time.DateOnly))
	}
	return chain[own], key, nil
}
