#include "read/text/xml.h"

#include <string.h>

#include <expat.h>

#include "base/words.h"

bool cf_has_xml_root(const cf_text *text, const char *name)
{
    const char *at = text->begin + strspn(text->begin, " \t\n");
    while (at != NULL && at[0] == '<' && (at[1] == '?' || at[1] == '!')) {
        at = strncmp(at, "<!--", 4) == 0 ? strstr(at, "-->") : at + 1;
        at = at != NULL ? strchr(at, '<') : NULL;
    }
    if (at == NULL || *at != '<')
        return false;
    const size_t prefix = strcspn(++at, ": \t\n/>");
    at += at[prefix] == ':' ? prefix + 1 : 0;
    return strcspn(at, " \t\n/>") == strlen(name) && strncmp(at, name, strlen(name)) == 0;
}

const char *cf_xml_attribute(const char **attributes, const char *name)
{
    while (*attributes != NULL && strcmp(*attributes, name) != 0)
        attributes += 2;
    return *attributes != NULL ? attributes[1] : "";
}

const char *cf_xml_text(cf_xml *xml)
{
    if (xml->text_length > CF_MAX_ID_BYTES)
        return NULL;
    xml->text[xml->text_length] = '\0';
    return cf_trim(xml->text);
}

static const char *local_name(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon != NULL ? colon + 1 : name;
}

/* Notes the line. False after an error: Expat may call once more when it has been told to stop. */
static bool arrive(cf_xml *xml)
{
    xml->place.line = (uint32_t)XML_GetCurrentLineNumber(xml->parser);
    return xml->log->code == CF_OK;
}

static bool open_element(cf_xml *xml, const char *name, const char **attributes)
{
    xml->text_length = 0;
    if (++xml->depth > CF_MAX_NESTING)
        return CF_REJECT(xml->log, xml->place, "elements are nested deeper than the limit of %d",
                         CF_MAX_NESTING);
    return xml->skipped_depth > 0 || xml->open(xml, local_name(name), attributes);
}

static void XMLCALL on_start(void *user, const XML_Char *name, const XML_Char **attributes)
{
    cf_xml *xml = user;
    if (!arrive(xml) || !open_element(xml, name, attributes))
        XML_StopParser(xml->parser, XML_FALSE);
}

static void XMLCALL on_end(void *user, const XML_Char *name)
{
    cf_xml *xml = user;
    if (!arrive(xml) || (xml->skipped_depth == 0 && !xml->close(xml, local_name(name))))
        XML_StopParser(xml->parser, XML_FALSE);
    if (xml->depth-- == xml->skipped_depth)
        xml->skipped_depth = 0;
}

static void XMLCALL on_text(void *user, const XML_Char *text, int length)
{
    cf_xml *xml = user;
    for (int i = 0; i < length && xml->text_length <= CF_MAX_ID_BYTES; i++)
        xml->text[xml->text_length++] = (char)(text[i] == '\n' ? ' ' : text[i]);
}

static void XMLCALL on_doctype(void *user, const XML_Char *name, const XML_Char *system,
                               const XML_Char *identifier, int has_subset)
{
    cf_xml *xml = user;
    (void)name, (void)system, (void)identifier;
    if (!has_subset || !arrive(xml))
        return;
    (void)CF_REJECT(xml->log, xml->place,
                    "the file declares entities or types of its own, which are not read; remove "
                    "the DOCTYPE");
    XML_StopParser(xml->parser, XML_FALSE);
}

/* Beside a DOCTYPE that names an outer file, Expat would pass over an unknown entity. */
static void XMLCALL on_unknown_entity(void *user, const XML_Char *name, int is_parameter)
{
    cf_xml *xml = user;
    (void)is_parameter;
    if (arrive(xml))
        (void)CF_REJECT(xml->log, xml->place,
                        "the entity &%.60s; is not expanded; write out what it stands for", name);
    XML_StopParser(xml->parser, XML_FALSE);
}

bool cf_read_xml(cf_xml *xml, cf_text text)
{
    enum { PIECE = 1 << 24 };
    /* The text is UTF-8 by now, whatever its declaration says. */
    XML_Parser parser = xml->parser = XML_ParserCreate("UTF-8");
    if (parser == NULL)
        return CF_NO_MEMORY(xml->log);
    xml->place = text.place;
    XML_SetUserData(parser, xml);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    XML_SetStartDoctypeDeclHandler(parser, on_doctype);
    XML_SetSkippedEntityHandler(parser, on_unknown_entity);
    bool ok = true;
    for (int length = PIECE; ok && length == PIECE; text.begin += length) {
        length = text.end - text.begin < PIECE ? (int)(text.end - text.begin) : PIECE;
        ok = XML_Parse(parser, text.begin, length, length < PIECE) == XML_STATUS_OK;
    }
    const enum XML_Error error = XML_GetErrorCode(parser);
    if (!ok && arrive(xml))
        cf_log_error(xml->log, error == XML_ERROR_NO_MEMORY ? CF_ERROR_MEMORY : CF_ERROR_INPUT,
                     xml->place, "the XML is malformed: %s", XML_ErrorString(error));
    XML_ParserFree(parser);
    return ok;
}
