/* Exports a layer as a directory of the NumPy arrays that make a SciPy CSR matrix. */
#include "inspect/export_arrays.h"

#include "base/memory.h"
#include "output/npy.h"
#include "output/output.h"
#include "output/staging.h"

#include <string.h>
#include <unistd.h>

enum { SHAPE, INDPTR, INDICES, DATA, ARRAYS };

static const char *const file_names[ARRAYS] = {"shape.npy", "indptr.npy", "indices.npy",
                                               "data.npy"};

static bool is_array_name(const char *name) {
    for (unsigned i = 0; i < ARRAYS; i++) {
        if (strcmp(name, file_names[i]) == 0)
            return true;
    }
    return false;
}

/* An hw_directory_recogniser: these files, perhaps without the weights, and nothing else. */
static bool is_export(int directory) {
    size_t count;
    size_t expected = faccessat(directory, file_names[DATA], F_OK, 0) == 0 ? ARRAYS : DATA;
    return hw_directory_holds_only(directory, is_array_name, &count) && count == expected;
}

typedef struct arrays {
    hw_output *files[ARRAYS];
    uint64_t written; /* indices so far, which is where the next row starts */
} arrays;

static hw_status write_piece(void *shared, const hw_row_piece *piece, const double *weights) {
    arrays *self = shared;
    self->written += piece->count;
    if (piece->count > 0)
        HW_TRY(
            hw_output_write(self->files[INDICES], piece->items, piece->count * sizeof(uint64_t)));
    if (piece->count > 0 && weights)
        HW_TRY(hw_output_write(self->files[DATA], weights, piece->count * sizeof *weights));
    return piece->last ? hw_output_write(self->files[INDPTR], &self->written, sizeof(uint64_t))
                       : HW_OK;
}

static hw_status write_arrays(const hw_matrix *matrix, const char *directory, arrays *self) {
    hw_context *context = matrix->dataset->context;
    const uint64_t lengths[ARRAYS] = {2, matrix->rows + 1, matrix->items, matrix->items};
    for (unsigned i = 0; i < (matrix->weighted ? ARRAYS : DATA); i++) {
        char *path = hw_format(context, "%s/%s", directory, file_names[i]);
        hw_status status = path ? hw_output_open(context, path, &self->files[i]) : HW_ERROR_MEMORY;
        hw_free(context, path);
        HW_TRY(status);
        char header[HW_NPY_HEADER_BYTES];
        if (i == DATA)
            hw_npy_doubles_header(header, lengths[i]);
        else
            hw_npy_header(header, sizeof(int64_t), lengths[i], 0);
        HW_TRY(hw_output_write(self->files[i], header, sizeof header));
    }
    const uint64_t shape[] = {matrix->rows, matrix->columns};
    HW_TRY(hw_output_write(self->files[SHAPE], shape, sizeof shape));
    HW_TRY(hw_output_write(self->files[INDPTR], &self->written, sizeof(uint64_t)));
    return hw_matrix_visit(matrix, write_piece, self);
}

hw_status hw_export_arrays(const hw_matrix *matrix, const char *path) {
    hw_staging *staging = NULL;
    HW_TRY(hw_staging_open(matrix->dataset->context, path, is_export, &staging));
    arrays self = {0};
    hw_status status = write_arrays(matrix, hw_staging_path(staging), &self);
    for (unsigned i = 0; i < ARRAYS; i++)
        status = hw_output_close(self.files[i], status);
    return hw_staging_close(staging, status);
}
