#include "read/text/binary.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>

#include <unistd.h>

#include "base/log.h"
#include "base/words.h"

enum { LOOKED_AT = 4096 };

#define BY_OGR "as CSV, with a GIS or with ogr2ogr -f CSV"
#define BY_SHEET "; open it in a spreadsheet and save each table as CSV"
#define BY_PANDAS "; export it as CSV, as with pandas' to_csv"
#define BY_NETWORKX "; write it as GraphML, as with NetworkX's write_graphml"
#define NOT_GZIP "compressed, but not by gzip: it is "
#define MARK(at, bytes) at, sizeof(bytes) - 1, bytes
#define ZIP MARK(0, "PK\3\4")

/* The first that fits is taken. */
static const struct signature {
    size_t at, length;
    const char *mark;
    const char *holds; /* text that must be near the start too, or NULL */
    const char *kind;
} SIGNATURES[] = {
    {MARK(0, "\0\0\x27\x0a"), NULL, "part of a shapefile; export its attributes " BY_OGR},
    {MARK(0, "SQLite format 3"), "GPKG", "a GeoPackage (SQLite); export each layer " BY_OGR},
    {MARK(0, "SQLite format 3"), NULL,
     "an SQLite database; export each table as CSV, as with sqlite3 -header -csv FILE 'select * "
     "from links'"},
    {MARK(4, "Standard Jet DB"), NULL, "an Access database; export each table as CSV"},
    {MARK(4, "Standard ACE DB"), NULL, "an Access database; export each table as CSV"},
    {MARK(8, "DUCK"), NULL, "a DuckDB database; export each table with COPY ... TO 'NAME.csv'"},
    {MARK(0, "\xd0\xcf\x11\xe0"), NULL, "an Excel workbook (.xls) or other Office file" BY_SHEET},
    {ZIP, "opendocument.spreadsheet", "an OpenDocument spreadsheet" BY_SHEET},
    {ZIP, "xl/", "an Excel workbook" BY_SHEET},
    {ZIP, "[Content_Types].xml", "an Excel workbook or other Office file" BY_SHEET},
    {ZIP, ".npy", "a zip archive of NumPy arrays; write each as CSV with numpy.savetxt"},
    {ZIP, NULL, "a zip archive; unpack it first, or if it is a workbook save each table as CSV"},
    {MARK(0, "PK\5\6"), NULL, "an empty zip archive"},
    {MARK(0, "\211HDF\r\n"), NULL,
     "an HDF5 file; if it has trips as OMX, give it with --demand, and a network as the model"},
    {MARK(0, "PAR1"), NULL, "a Parquet table" BY_PANDAS},
    {MARK(0, "ARROW1"), NULL, "an Arrow (Feather) table" BY_PANDAS},
    {MARK(0, "FEA1"), NULL, "a Feather table" BY_PANDAS},
    {MARK(0, "<stata_dta>"), NULL, "a Stata table" BY_PANDAS},
    {MARK(0, "$FL2"), NULL, "an SPSS table" BY_PANDAS},
    {MARK(0, "\x80\x04\x95"), NULL, "a Python pickle" BY_PANDAS},
    {MARK(0, "\x80\x05\x95"), NULL, "a Python pickle" BY_PANDAS},
    {MARK(0, "\x93NUMPY"), NULL, "a NumPy array; write it as CSV with numpy.savetxt"},
    {MARK(0, "MATLAB "), "MAT-file", "a MATLAB file; write each table as CSV with writetable"},
    {MARK(0, "X\n\0\0\0"), NULL, "an R data file; write each table as CSV with write.csv"},
    {MARK(0, "RDX"), "X\n", "an R data file; write each table as CSV with write.csv"},
    {MARK(0, "fgb\3"), NULL, "a FlatGeobuf layer; export it " BY_OGR},
    {MARK(6, "OSMHeader"), NULL,
     "an OpenStreetMap extract (PBF); make a GMNS folder of it, as with osm2gmns"},
    {MARK(0, "%PDF-"), NULL, "a PDF document; get its tables as CSV"},
    {MARK(0, "\x1f\x8b"), NULL, "gzipped twice; unpack it once"},
    {MARK(0, "\xfd\x37zXZ"), NULL, NOT_GZIP "xz; unpack it first"},
    {MARK(0, "\x28\xb5\x2f\xfd"), NULL, NOT_GZIP "Zstandard; unpack it first"},
    {MARK(0, "\x04\x22\x4d\x18"), NULL, NOT_GZIP "LZ4; unpack it first"},
    {MARK(4, "1AY&SY"), "BZh", NOT_GZIP "bzip2; unpack it first"},
    {MARK(0, "7z\xbc\xaf\x27\x1c"), NULL, "a 7-Zip archive; unpack it first"},
    {MARK(0, "Rar!\x1a\x07"), NULL, "a RAR archive; unpack it first"},
    {MARK(256, "\0ustar"), NULL, "a tar archive; unpack it first"},
};

/* Formats that have no published mark. */
static const char *const BY_ENDING[][2] = {
    {"dbf", "a dBASE table; export it " BY_OGR},
    {"gdbtable", "part of an Esri geodatabase; export each layer " BY_OGR},
    {"net|mat", "binary, as Cube's networks and matrices are; export it from there as CSV"},
    {"bin|dbd|mtx", "binary, as TransCAD's files are; export it from there as CSV"},
    {"ver", "binary, as Visum's version files are; export its lists from there as CSV"},
    {"aem", "an AequilibraE matrix; export it from there as OMX or CSV"},
};

static bool holds(const char *bytes, size_t size, const char *text)
{
    const size_t length = strlen(text);
    for (size_t at = 0; at + length <= size; at++)
        if (memcmp(bytes + at, text, length) == 0)
            return true;
    return false;
}

static bool has_control(const char *bytes, size_t size)
{
    for (size_t at = 0; at < size; at++)
        if ((unsigned char)bytes[at] < ' ' && (bytes[at] < '\t' || bytes[at] > '\r') &&
            bytes[at] != '\x1a' && bytes[at] != '\x1b')
            return true;
    return false;
}

static bool could_start_text(const struct signature *signature)
{
    for (size_t at = 0; at < signature->length; at++)
        if (signature->mark[at] < ' ' || signature->mark[at] > '~')
            return false;
    return true;
}

/* A version, a date, the header's size, and from byte 32 the first field's name and type. */
static bool is_dbase(const char *bytes, size_t size)
{
    const unsigned char *at = (const unsigned char *)bytes;
    return size > 64 && at[0] != 0 && strchr("\3\4\5\x30\x31\x32\x43\x83\x8b\xcb\xf5", at[0]) &&
           at[2] <= 12 && at[3] <= 31 && at[8] + 256 * at[9] > 64 && at[32] > ' ' && at[42] == 0 &&
           at[43] != 0 && strchr("BCDFILMNTY", at[43]) != NULL;
}

/* Whether it starts as UTF-16 and UTF-32 do, whose text is full of zero bytes. */
static bool is_wide_text(const char *bytes, size_t size)
{
    return size >= 4 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0 ||
                         memcmp(bytes, "\0\0\xfe\xff", 4) == 0 ||
                         (bytes[0] >= '\t' && bytes[1] == 0 && bytes[2] >= '\t' && bytes[3] == 0) ||
                         (bytes[0] == 0 && bytes[1] >= '\t' && bytes[2] == 0 && bytes[3] >= '\t'));
}

const char *cf_binary_kind(const char *path, const char *bytes, size_t size)
{
    size = size < LOOKED_AT ? size : LOOKED_AT;
    for (const struct signature *at = SIGNATURES; at < SIGNATURES + CF_COUNT(SIGNATURES); at++)
        if (at->at + at->length <= size && memcmp(bytes + at->at, at->mark, at->length) == 0 &&
            (at->holds == NULL || holds(bytes, size, at->holds)) &&
            (!could_start_text(at) || has_control(bytes, size)))
            return at->kind;
    if (is_dbase(bytes, size))
        return BY_ENDING[0][1];
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending != NULL && i < CF_COUNT(BY_ENDING); i++)
        if (cf_word_index(BY_ENDING[i][0], ending + 1) >= 0 && memchr(bytes, 0, size) != NULL &&
            !is_wide_text(bytes, size))
            return BY_ENDING[i][1];
    return NULL;
}

static const char *kind_of_xml(const char *text, size_t size, bool any_xml)
{
    static const char *const KINDS[][2] = {
        {"sndlib|<networkStructure|<graphml|:graphml", NULL},
        {"<gexf", "a graph in GEXF" BY_NETWORKX},
        {"matsim|network_v1|network_v2|capperiod=|permlanes=|<population|<plans",
         "MATSim's XML; write its tables as CSV, as with matsim-tools for Python"},
        {"sumo.dlr.de|<net |<net>|<edges|<tazRelation|<tazs|<routes",
         "SUMO's XML; write its tables as CSV with SUMO's tools/xml/xml2csv.py"},
        {"<osm", "OpenStreetMap's XML; make a GMNS folder of it, as with osm2gmns"},
        {"office:spreadsheet|office:document|<html", "a workbook or a web page in XML" BY_SHEET}};
    char mark[40];
    for (size_t i = 0; i < CF_COUNT(KINDS); i++)
        for (const char *rest = KINDS[i][0];
             (rest = cf_next_word(rest, "|", mark, sizeof mark)) != NULL;)
            if (holds(text, size, mark) && (KINDS[i][1] != NULL || !any_xml))
                return KINDS[i][1];
    return any_xml && (strchr("?!", text[1]) != NULL || holds(text, size, "</") ||
                       holds(text, size, "/>"))
               ? "XML, and no table; export it as CSV"
               : NULL;
}

static bool starts_as_gml(const char *text)
{
    if (strncmp(text, "graph", strlen("graph")) != 0)
        return false;
    text += strlen("graph");
    text += strspn(text, " \t\n");
    return text[0] == '[' && (text[1] == '\n' || text[1] == ' ');
}

const char *cf_foreign_kind(const char *text, bool any_xml)
{
    text += strspn(text, " \t\n");
    if (*text == '<')
        return kind_of_xml(text, strnlen(text, LOOKED_AT), any_xml);
    if (strncmp(text, "ID;P", 4) == 0 && strstr(text, "\nC;") != NULL)
        return "a spreadsheet in the SYLK format" BY_SHEET;
    if (starts_as_gml(text))
        return "a graph in GML" BY_NETWORKX;
    /* Emme's comments start with c, and Visum's with a star. */
    while (*text == '*' || (cf_lower(*text) == 'c' && strchr(" \t\n", text[1]) != NULL))
        text += strcspn(text, "\n") + strspn(text + strcspn(text, "\n"), " \t\n");
    char word[16] = "";
    if (*text == 't' && cf_is_blank(text[1]) &&
        cf_next_word(text + 1, " \t\n", word, sizeof word) != NULL &&
        cf_word_index("nodes|links|matrices|matrix|turns|lines|modes|functions", word) >= 0)
        return "an Emme transaction file; export the network from Emme as CSV, and matrices as OMX";
    return strncmp(text, "$VISION", 7) == 0 ||
                   (*text == '$' && (text[1] == 'O' || text[1] == 'V') &&
                    strchr("; \t\n", text[2 + strspn(text + 2, "MNR")]) != NULL)
               ? "a Visum network or matrix; export lists from Visum as CSV, and matrices as CSV "
                 "or OMX"
               : NULL;
}

size_t cf_read_start(const char *path, struct stat *status, char *bytes, size_t size)
{
    const int descriptor =
        stat(path, status) == 0 && S_ISREG(status->st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    const ssize_t count = descriptor >= 0 ? read(descriptor, bytes, size) : 0;
    if (descriptor >= 0)
        close(descriptor);
    return count > 0 ? (size_t)count : 0;
}

const char *cf_binary_kind_of_file(const char *path)
{
    char bytes[LOOKED_AT];
    const size_t size = cf_read_start(path, &(struct stat){0}, bytes, sizeof bytes);
    return size >= 2 && memcmp(bytes, "\x1f\x8b", 2) == 0 ? NULL
                                                          : cf_binary_kind(path, bytes, size);
}

/* Whether the names agree up to their first point, but for case and a plural's s. */
static bool has_like_stem(const char *a, const char *b)
{
    for (; *a != '.' && *a != '\0' && cf_lower(*a) == cf_lower(*b); a++)
        b++;
    a += cf_lower(*a) == 's';
    b += cf_lower(*b) == 's';
    return *a == '.' && (*b == '.' || *b == '\0');
}

bool cf_find_stand_in(const char *folder, const char *name, bool any_name,
                      char text[CF_STAND_IN_SIZE])
{
    DIR *entries = opendir(folder);
    char best[NAME_MAX + 2] = "", rank[sizeof best], path[PATH_MAX];
    *text = '\0';
    if (entries == NULL)
        return false;
    for (const struct dirent *entry; (entry = readdir(entries)) != NULL;) {
        const bool is_like = has_like_stem(entry->d_name, name);
        /* Like names come first, then the alphabet: a folder's own order is arbitrary. */
        cf_format(rank, sizeof rank, "%d%s", !is_like, entry->d_name);
        if (*entry->d_name == '.' || !(is_like || any_name) ||
            (*best != '\0' && strcmp(rank, best) > 0))
            continue;
        cf_format(path, sizeof path, "%s/%s", folder, entry->d_name);
        const char *kind = cf_binary_kind_of_file(path);
        if (kind == NULL)
            continue;
        memcpy(best, rank, sizeof best);
        cf_format(text, CF_STAND_IN_SIZE, "%s is %s", entry->d_name, kind);
    }
    closedir(entries);
    return *text != '\0';
}
