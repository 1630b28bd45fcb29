#include "io/xdmf.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "base/parse_number.hpp"

namespace courant {
namespace {

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("<>&\"'").find(letter) == std::string_view::npos) {
      escaped += letter;
    } else {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    }
  }
  return escaped;
}

/// Nodes of a curved mesh are shown as their control volumes, which close around a periodic axis.
bool has_cells(const Grid& grid) {
  return grid.axes[0].centering() == Centering::cell || has_curved_mesh(grid);
}

/// XDMF has no 1D mesh, so a line is described as a 2D one.
int mesh_dimensions(const Grid& grid) { return std::max(grid.dimensions, 2); }

/// `points` along each axis, and `extra` more, with the slowest axis first.
std::string extents(const Grid& grid, Index extra) {
  std::string text = std::to_string(grid.axes[0].points() + extra);
  for (int axis = 1; axis < mesh_dimensions(grid); ++axis) {
    text = fmt::format("{} {}", grid.axes[axis].points() + extra, text);
  }
  return text;
}

std::string data_item(std::string_view dimensions, std::string_view format, std::string_view text) {
  return fmt::format(
      "        <DataItem Dimensions=\"{}\" NumberType=\"Float\" Precision=\"8\" Format=\"{}\">"
      "{}</DataItem>\n",
      dimensions, format, escape_xml(text));
}

/// The y of a 1D grid. Cells get a height, without which ParaView's default reader drops their
/// data.
std::string line_height(const Grid& grid) {
  if (!has_cells(grid)) return data_item("1", "XML", "0");
  const Axis& line = grid.axes[0];
  const double half = 0.5 * (line.max() - line.min()) / static_cast<double>(line.cells());
  return data_item("2", "XML", fmt::format("{} {}", -half, half));
}

std::string curved_mesh(const Grid& grid, const std::string& file) {
  const std::string corners = extents(grid, 1);
  const auto [nx, ny, nz] = grid.points();
  const bool is_solid = grid.dimensions == 3;
  const std::string shape =
      is_solid ? fmt::format("{} {} {}", nz + 1, ny + 1, 3 * (nx + 1)) : corners + " 2";
  return fmt::format(
      "      <Topology TopologyType=\"{}DSMesh\" Dimensions=\"{}\"/>\n"
      "      <Geometry GeometryType=\"{}\">\n{}"
      "      </Geometry>\n",
      grid.dimensions, corners, is_solid ? "XYZ" : "XY",
      data_item(shape, "HDF", file + ":/" + mesh_dataset(grid)));
}

std::string mesh(const Grid& grid, const std::string& file) {
  if (has_curved_mesh(grid)) return curved_mesh(grid, file);
  const Index extra = has_cells(grid) ? 1 : 0;
  const std::string group = file + (has_cells(grid) ? ":/corners/" : ":/");
  std::string xml = fmt::format(
      "      <Topology TopologyType=\"{}DRectMesh\" Dimensions=\"{}\"/>\n"
      "      <Geometry GeometryType=\"{}\">\n",
      mesh_dimensions(grid), extents(grid, extra), grid.dimensions == 3 ? "VXVYVZ" : "VXVY");
  for (const Axis& axis : std::span(grid.axes).first(grid.dimensions)) {
    xml += data_item(std::to_string(axis.points() + extra), "HDF", group + axis.name());
  }
  if (grid.dimensions == 1) xml += line_height(grid);
  return xml + "      </Geometry>\n";
}

std::string describe_snapshot(const Grid& grid, const SnapshotInfo& snapshot) {
  std::string xml = fmt::format(
      "    <Grid Name=\"solution\" GridType=\"Uniform\">\n"
      "      <Time Value=\"{}\"/>\n{}",
      snapshot.moment.time, mesh(grid, snapshot.file));
  for (const std::string& field : snapshot.fields) {
    if (grid.is_mapped() && (field == "x" || field == "y" || field == "z")) continue;
    xml += fmt::format(
        "      <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"{}\">\n{}"
        "      </Attribute>\n",
        escape_xml(field), has_cells(grid) ? "Cell" : "Node",
        data_item(extents(grid, 0), "HDF", snapshot.file + ":/" + field));
  }
  return xml + "    </Grid>\n";
}

/// The text between the next `open` and `close`, which `xml` then moves past.
std::string_view take_between(std::string_view& xml, std::string_view open, char close) {
  const std::size_t found = xml.find(open);
  xml.remove_prefix(found == std::string_view::npos ? xml.size() : found + open.size());
  return xml.substr(0, xml.find(close));
}

}  // namespace

void write_xdmf(const Path& path, const Grid& grid, const std::vector<SnapshotInfo>& series) {
  std::string xml =
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<Xdmf Version=\"2.0\"><Domain>\n"
      "  <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
  for (std::size_t n = 0; n < series.size(); ++n) {
    const bool is_superseded =
        n + 1 < series.size() && series[n + 1].moment.time == series[n].moment.time;
    if (!is_superseded) xml += describe_snapshot(grid, series[n]);
  }
  write_text_file(path, xml + "  </Grid>\n</Domain></Xdmf>\n");
}

std::vector<SnapshotInfo> read_xdmf(const Path& path) {
  const std::string text = read_text_file(path).value_or("");
  std::vector<SnapshotInfo> series;
  for (std::string_view xml = text; !xml.empty();) {
    const auto time = parse_number<double>(take_between(xml, "<Time Value=\"", '"'));
    const std::string_view file = take_between(xml, "Format=\"HDF\">", ':');
    if (time) series.push_back({std::string(file), {.time = *time}, {}});
  }
  return series;
}

}  // namespace courant
