package pdf

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/structs"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// What this file reads lies beside the text of the pages. It is left out where
// PDFium fails on it, so that the pages are still read.

// openForm loads the form, through which alone a field's inherited value shows.
func (d *document) openForm() {
	kind, err := d.FPDF_GetFormType(&requests.FPDF_GetFormType{Document: d.ref})
	if err != nil || kind.FormType == enums.FPDF_FORMTYPE_NONE {
		return
	}
	form, err := d.FPDFDOC_InitFormFillEnvironment(&requests.FPDFDOC_InitFormFillEnvironment{
		Document: d.ref,
		FormFillInfo: structs.FPDF_FORMFILLINFO{ // A viewer's callbacks, which are all required.
			FFI_Invalidate:         func(references.FPDF_PAGE, float64, float64, float64, float64) {},
			FFI_SetCursor:          func(enums.FXCT) {},
			FFI_SetTimer:           func(int, func(int)) int { return 0 },
			FFI_KillTimer:          func(int) {},
			FFI_GetLocalTime:       func() structs.FPDF_SYSTEMTIME { return structs.FPDF_SYSTEMTIME{} },
			FFI_GetPage:            func(references.FPDF_DOCUMENT, int) *references.FPDF_PAGE { return nil },
			FFI_GetRotation:        func(references.FPDF_PAGE) enums.FPDF_PAGE_ROTATION { return 0 },
			FFI_ExecuteNamedAction: func(string) {},
		},
	})
	if err == nil {
		d.form = form.FormHandle
	}
}

// annotations returns the filled fields and the comments of a page.
func (d *document) annotations(page requests.Page) (texts []string) {
	count, err := d.FPDFPage_GetAnnotCount(&requests.FPDFPage_GetAnnotCount{Page: page})
	if err != nil {
		return nil
	}
	for i := range count.Count {
		got, err := d.FPDFPage_GetAnnot(&requests.FPDFPage_GetAnnot{Page: page, Index: i})
		if err != nil {
			continue
		}
		if text := d.annotationText(got.Annotation); text != "" && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
		_, _ = d.FPDFPage_CloseAnnot(&requests.FPDFPage_CloseAnnot{Annotation: got.Annotation})
	}
	return texts
}

func (d *document) annotationText(a references.FPDF_ANNOTATION) string {
	got, err := d.FPDFAnnot_GetSubtype(&requests.FPDFAnnot_GetSubtype{Annotation: a})
	switch {
	case err != nil, got.Subtype == enums.FPDF_ANNOT_SUBTYPE_LINK, got.Subtype == enums.FPDF_ANNOT_SUBTYPE_POPUP:
		return ""
	case got.Subtype != enums.FPDF_ANNOT_SUBTYPE_WIDGET:
		return d.entry(a, "Contents")
	}
	label, value := cmp.Or(d.entry(a, "TU"), d.entry(a, "T")), d.entry(a, "V")
	if d.form != "" {
		if got, err := d.FPDFAnnot_GetFormFieldValue(&requests.FPDFAnnot_GetFormFieldValue{FormHandle: d.form, Annotation: a}); err == nil {
			value = cmp.Or(got.FormFieldValue, value)
		}
		if got, err := d.FPDFAnnot_GetFormFieldName(&requests.FPDFAnnot_GetFormFieldName{FormHandle: d.form, Annotation: a}); err == nil {
			label = cmp.Or(label, got.FormFieldName)
		}
	}
	if value = strings.TrimSpace(value); value == "" || value == "Off" {
		return ""
	}
	return strings.TrimPrefix(strings.TrimRight(label, ": ")+": "+value, ": ")
}

func (d *document) entry(a references.FPDF_ANNOTATION, key string) string {
	got, err := d.FPDFAnnot_GetStringValue(&requests.FPDFAnnot_GetStringValue{Annotation: a, Key: key})
	if err != nil {
		return ""
	}
	return got.Value
}

// attachments reads the embedded files, which are all that a portfolio has.
func (d *document) attachments(w *doc.Writer) {
	count, err := d.FPDFDoc_GetAttachmentCount(&requests.FPDFDoc_GetAttachmentCount{Document: d.ref})
	for i := 0; err == nil && i < count.AttachmentCount && w.Err() == nil; i++ {
		got, err := d.FPDFDoc_GetAttachment(&requests.FPDFDoc_GetAttachment{Document: d.ref, Index: i})
		if err != nil {
			continue
		}
		name, err := d.FPDFAttachment_GetName(&requests.FPDFAttachment_GetName{Attachment: got.Attachment})
		if err != nil || strings.HasSuffix(name.Name, ".joboptions") { // Distiller's settings
			continue
		}
		if file, err := d.FPDFAttachment_GetFile(&requests.FPDFAttachment_GetFile{Attachment: got.Attachment}); err == nil {
			w.Attach(w, name.Name, bytes.NewReader(file.Contents))
		}
	}
}
