/* Arrow streams that another library makes. GDAL reads a CSV file and gives its rows as a stream,
 * which must convert as the file does. It is loaded at run time, so the build does not need it. */
#include "base/random.h"
#include "read/stream/arrow_interface.h"
#include "support/support.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

static struct {
    void (*register_all)(void);
    void *(*open)(const char *path, int update, void *driver);
    void *(*layer)(void *file, int index);
    bool (*stream)(void *layer, struct ArrowArrayStream *stream, const char **options);
    void (*close)(void *file);
} gdal;

static void load_gdal(void) {
    static const char *const names[] = {"OGRRegisterAll", "OGROpen", "OGR_DS_GetLayer",
                                        "OGR_L_GetArrowStream", "OGR_DS_Destroy"};
    void *library = NULL, *functions[5];
    for (int version = 32; !library && version < 64; version++) {
        char name[32];
        snprintf(name, sizeof name, "libgdal.so.%d", version);
        library = dlopen(name, RTLD_LAZY);
    }
    for (size_t i = 0; i < 5; i++)
        if (!library || !(functions[i] = dlsym(library, names[i])))
            skip_program("GDAL 3.6 or later is missing");
    memcpy(&gdal, functions, sizeof gdal);
    gdal.register_all();
}

static const char *write_table(sandbox *sandbox) {
    sandbox_write_text(sandbox, "table.csvt",
                       "Integer64,Integer,String,Real,Date,Integer(Int16),JSonStringList\n");
    const char *path = sandbox_path(sandbox, "table.csv");
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs("source,target,name,weight,day,rank,tags\n", file);
    hw_random random = hw_random_stream(1, 0);
    for (int row = 0; row < 3000; row++) {
        int other = (int)hw_random_below(&random, 500);
        fprintf(file, "%lld,%d,\"Zoë, \"\"%d\"\"\",%g,2020-01-02,", 5000000000LL + row, other,
                other % 70, other / 16.0);
        if (row % 7 > 0)
            fprintf(file, "%d", other - 250);
        fprintf(file, ",\"[\"\"t%d\"\",\"\"u%d\"\"]\"\n", other, row % 9);
    }
    assert_int_equal(fclose(file), 0);
    return path;
}

/* Gives the result of converting the file, as text or through GDAL. */
static hw_result *convert(sandbox *sandbox, hw_source source, bool through_gdal) {
    hw_context *context = sandbox->context;
    struct ArrowArrayStream stream;
    void *file = through_gdal ? gdal.open(source.path, 0, NULL) : NULL;
    if (through_gdal) {
        assert_non_null(file);
        assert_true(gdal.stream(gdal.layer(file, 0), &stream,
                                (const char *[]){"MAX_FEATURES_IN_BATCH=700", NULL}));
        source.arrow = &stream;
    }
    static int count;
    hw_builder *builder;
    hw_result *result;
    source.size = sizeof source;
    assert_ok(context,
              hw_builder_new(context, sandbox_path(sandbox, "%d", count++), NULL, &builder));
    assert_ok(context, hw_builder_read(builder, &source));
    assert_ok(context, hw_builder_commit(builder, &result));
    hw_builder_free(builder);
    if (through_gdal) {
        stream.release(&stream);
        gdal.close(file);
    }
    return result;
}

static void a_stream_converts_as_its_file_does(void **state) {
    sandbox *sandbox = *state;
    const char *path = write_table(sandbox);
    const hw_source sources[] = {
        {.path = path},
        {.path = path, .edge_weights = "weight"},
        {.path = path, .role = HW_ROLE_LINKS, .columns = "source,name"},
        {.path = path, .role = HW_ROLE_ATTRIBUTES, .columns = "source,name,weight,rank"}};
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        hw_result *text = convert(sandbox, sources[i], false);
        hw_result *arrow = convert(sandbox, sources[i], true);
        assert_string_equal(hw_result_fact_text(arrow, "fingerprint"),
                            hw_result_fact_text(text, "fingerprint"));
        hw_result_free(text);
        hw_result_free(arrow);
    }
    hw_result *lists = convert(
        sandbox, (hw_source){.path = path, .role = HW_ROLE_LINKS, .columns = "source,tags"}, true);
    assert_int_equal(hw_result_fact_count(lists, "links.edges"), 6000);
    hw_result_free(lists);
}

int main(void) {
    load_gdal();
    const struct CMUnitTest tests[] = {SANDBOX_TEST(a_stream_converts_as_its_file_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
