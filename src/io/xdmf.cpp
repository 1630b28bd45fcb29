#include "io/xdmf.hpp"

#include <fmt/core.h>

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

bool has_cells(const Grid& grid) { return grid.axes[0].centering() == Centering::cell; }

/// Every mesh is described as 3D, flat along its unused axes: ParaView's readers turn XDMF's own
/// 2D meshes into the y-z plane, and it has no 1D ones.
Index3 mesh_points(const Grid& grid) {
  Index3 points = grid.points();
  for (int axis = 0; axis < grid.dimensions; ++axis) points[axis] += has_cells(grid) ? 1 : 0;
  return points;
}

std::string extents(const Index3& points) {
  return fmt::format("{} {} {}", points[2], points[1], points[0]);
}

std::string data_item(std::string_view dimensions, std::string_view format, std::string_view text) {
  return fmt::format(
      "        <DataItem Dimensions=\"{}\" NumberType=\"Float\" Precision=\"8\" Format=\"{}\">"
      "{}</DataItem>\n",
      dimensions, format, escape_xml(text));
}

std::string geometry(const Grid& grid, const std::string& file) {
  const Index3 points = mesh_points(grid);
  const std::string group = file + (has_cells(grid) ? ":/corners/" : ":/");
  std::string xml = fmt::format(
      "      <Topology TopologyType=\"3DRectMesh\" Dimensions=\"{}\"/>\n"
      "      <Geometry GeometryType=\"VXVYVZ\">\n",
      extents(points));
  for (int axis = 0; axis < 3; ++axis) {
    xml += axis < grid.dimensions
               ? data_item(std::to_string(points[axis]), "HDF", group + grid.axes[axis].name())
               : data_item("1", "XML", "0");
  }
  return xml + "      </Geometry>\n";
}

std::string describe_snapshot(const Grid& grid, const SnapshotInfo& snapshot) {
  std::string xml = fmt::format(
      "    <Grid Name=\"solution\" GridType=\"Uniform\">\n"
      "      <Time Value=\"{}\"/>\n{}",
      snapshot.moment.time, geometry(grid, snapshot.file));
  for (const std::string& field : snapshot.fields) {
    xml += fmt::format(
        "      <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"{}\">\n{}"
        "      </Attribute>\n",
        escape_xml(field), has_cells(grid) ? "Cell" : "Node",
        data_item(extents(grid.points()), "HDF", snapshot.file + ":/" + field));
  }
  return xml + "    </Grid>\n";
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

}  // namespace courant
