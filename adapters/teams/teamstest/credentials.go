package teamstest

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/pem"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// Certificate adds a new certificate to the bot's registration, and returns it with its key as PEM.
func (s *Server) Certificate() []byte {
	s.t.Helper()
	key := newKey()
	template := &x509.Certificate{Subject: pkix.Name{CommonName: "bot"}, NotBefore: time.Now(), NotAfter: time.Now().Add(24 * time.Hour)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		s.t.Fatalf("teamstest: %v", err)
	}
	thumbprint := sha256.Sum256(certificate)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.identity.certificates[base64.RawURLEncoding.EncodeToString(thumbprint[:])] = &key.PublicKey
	return append(
		pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})...)
}

// ManagedIdentity assigns the identity with that client ID to the bot's host, and returns the
// variables with which Azure App Service points a process at it. The identity is the bot itself if
// that is its AppID, and otherwise one that the bot's registration trusts.
func (s *Server) ManagedIdentity(clientID string) (environment map[string]string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.identity.managed = clientID
	return map[string]string{"IDENTITY_ENDPOINT": s.URL + "/identity", "IDENTITY_HEADER": s.identity.hostSecret}
}

func (s *Server) serveManagedIdentity(r *http.Request, _ []byte) response {
	query := r.URL.Query()
	if r.Header.Get("X-Identity-Header") != s.identity.hostSecret || query.Get("api-version") == "" {
		return s.violation(http.StatusUnauthorized, "Unauthorized", "a managed identity's host needs its header and an api-version")
	}
	var token string
	switch client, resource := query.Get("client_id"), query.Get("resource"); {
	case client != s.identity.managed:
	case resource == "api://AzureADTokenExchange":
		token = s.identity.federatedToken
	case client == s.appID:
		token = s.issue(strings.TrimSuffix(resource, "/") + "/.default")
	}
	if token == "" {
		return errorResponse(http.StatusBadRequest, "BadRequest", "No such identity or resource.")
	}
	expires := strconv.FormatInt(time.Now().Add(tokenLife).Unix(), 10)
	return jsonResponse(http.StatusOK, object{"token_type": "Bearer", "access_token": token, "expires_on": expires, "resource": query.Get("resource")})
}

// checkCredential returns Entra's complaint about a request's secret or assertion, if it has one.
func (s *Server) checkCredential(form url.Values) (complaint string) {
	assertion := form.Get("client_assertion")
	switch {
	case assertion == "" && form.Get("client_secret") != s.secret:
		return "AADSTS7000215: Wrong client secret."
	case assertion == "":
		return ""
	case form.Has("client_secret") || form.Get("client_assertion_type") != "urn:ietf:params:oauth:client-assertion-type:jwt-bearer":
		return "AADSTS50027: An assertion needs its type, and no secret beside it."
	case assertion == s.identity.federatedToken:
		return ""
	}
	_, err := jwt.Parse(assertion, func(token *jwt.Token) (any, error) {
		thumbprint, _ := token.Header["x5t#S256"].(string)
		if key := s.identity.certificates[thumbprint]; key != nil {
			return key, nil
		}
		return nil, jwt.ErrInvalidKey
	}, jwt.WithValidMethods([]string{"PS256", "RS256"}), jwt.WithAudience(s.URL+"/token"),
		jwt.WithIssuer(s.appID), jwt.WithSubject(s.appID), jwt.WithExpirationRequired())
	if err != nil {
		return "AADSTS700027: The assertion is not signed by a certificate of this application."
	}
	return ""
}
