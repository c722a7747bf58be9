package filestore

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// A signature lets whoever holds it do one thing to one file until it expires, with no other credentials.
// It is a JSON Web Token under a key that all processes share, and is meant for the query of a URL.
const (
	toDownload = "download"
	toUpload   = "upload"
)

// SignDownload returns a signature for DownloadSigned. It covers whatever content the file has when it is used.
func (s *Store) SignDownload(scope Scope, file File, until time.Time) string {
	return s.sign(toDownload, scope.Actor, file, until)
}

// DownloadSigned is Download for whoever holds a signature.
func (s *Store) DownloadSigned(ctx context.Context, id, signature string) (io.ReadSeekCloser, File, error) {
	claims, err := s.verify(toDownload, id, signature)
	if err != nil {
		return nil, File{}, err
	}
	file, err := findFile(ctx, s.db, withID(id))
	if err != nil {
		return nil, File{}, err
	}
	return s.auditedDownload(ctx, claims.Issuer, file)
}

// DownloadPublic is Download of a Public file, for anyone. It is left out of the audit log, which anyone could otherwise fill.
func (s *Store) DownloadPublic(ctx context.Context, id string) (io.ReadSeekCloser, File, error) {
	file, err := findFile(ctx, s.db, withID(id).and(`f.public`))
	if err != nil {
		return nil, File{}, err
	}
	return s.download(ctx, file)
}

func (s *Store) sign(purpose, actor string, file File, until time.Time) string {
	claims := jwt.RegisteredClaims{Audience: []string{purpose}, Issuer: actor, Subject: file.ID, ExpiresAt: jwt.NewNumericDate(until)}
	if purpose == toUpload {
		claims.ID = file.Awaited.id
	}
	signature, _ := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString(s.urlKey) // Only a key of another type fails.
	return signature
}

func (s *Store) verify(purpose, id, signature string) (claims jwt.RegisteredClaims, err error) {
	_, err = jwt.ParseWithClaims(signature, &claims, func(*jwt.Token) (any, error) { return s.urlKey, nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Name}), jwt.WithStrictDecoding(),
		jwt.WithExpirationRequired(), jwt.WithAudience(purpose))
	switch {
	case errors.Is(err, jwt.ErrTokenExpired):
		return claims, fmt.Errorf("%w: ask for a new one", ErrExpired)
	case err != nil || claims.Subject != id:
		return claims, fmt.Errorf("%w: the signature does not fit this URL: use the URL exactly as it was given", ErrForbidden)
	}
	return claims, nil
}
