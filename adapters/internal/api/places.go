package api

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/satchel/satchel/filestore"
)

// The prefixes with which some APIs write the store's IDs.
const (
	LettaFolder = "source-"
	LettaFile   = "file-"
	KoreFile    = "f-"
)

// Conversation returns the key's scope in the space of a BioAgents conversation.
func (c *Call) Conversation(id string) (filestore.Scope, error) { return c.apart("conversationId", id) }

// User returns the key's scope in the space of a Kore.ai user reference.
func (c *Call) User(reference string) (filestore.Scope, error) {
	return c.apart("userReference", reference)
}

const maxReference = 256

// apart returns a space outside the library. It lies below the bot ID, so two bots can use the same value.
func (c *Call) apart(field, value string) (filestore.Scope, error) {
	switch {
	case value == "":
		return filestore.Scope{}, Missing(field)
	case len(value) > maxReference || !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl):
		return filestore.Scope{}, Invalid(field, "it must be one line of at most %d bytes", maxReference)
	}
	scope := c.Library
	scope.Space = filestore.API.Space(c.Key.BotID, field, value)
	return scope, nil
}

// Find returns a file by the ID that any of the APIs gave it, and the scope in which the key reaches it.
func (c *Call) Find(id string) (filestore.Scope, filestore.File, error) {
	id, scope := StoreID(id), c.Library
	file, err := c.Store.Get(c.Ctx, scope, id)
	if !errors.Is(err, filestore.ErrNotFound) {
		return scope, file, err
	}
	if scope.Space, err = c.Store.Locate(c.Ctx, filestore.API.Space(c.Key.BotID), id); err == nil {
		file, err = c.Store.Get(c.Ctx, scope, id)
	}
	return scope, file, err
}

// StoreID strips an API's prefix from a file's ID.
func StoreID(id string) string {
	return strings.TrimPrefix(strings.TrimPrefix(id, LettaFile), KoreFile)
}
