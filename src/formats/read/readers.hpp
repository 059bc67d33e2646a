#pragma once

#include <functional>

#include "formats/read/imported.hpp"
#include "text/line_stream.hpp"

// Each reader throws InputError for a file that is damaged, or that holds more than a continuous QP.
namespace qpforge::detail::formats {

Imported read_qps(text::LineStream lines);
/// `source` names the file in messages.
Imported read_lp(text::ByteSource bytes, const std::string& source);
Imported read_mat(std::string_view bytes, const std::string& source);
Imported read_npz(std::string_view bytes, const std::string& source);
/// `open` returns a file of the folder by its name, or nothing if there is none.
Imported read_mtx(const std::function<std::optional<text::LineStream>(const std::string&)>& open,
                  const std::string& source);

/// Whether a file with these first bytes is a MAT file, of any version.
bool is_mat_file(std::string_view start);

}  // namespace qpforge::detail::formats
